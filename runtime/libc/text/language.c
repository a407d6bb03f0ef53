/* The words and formats that both locales share. */
#include <langinfo.h>
#include <stdlib.h>

#include "text.h"

static const char time_words[][10] = {
    "Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat",
    "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday",
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
    "AM", "PM",
};

char *nl_langinfo(nl_item item)
{
    switch (item) {
    case CODESET: return locale_is_utf8() ? "UTF-8" : "ANSI_X3.4-1968";
    case RADIXCHAR: return ".";
    case ABDAY_1 ... PM_STR: return (char *)time_words[item - ABDAY_1];
    case D_T_FMT: return "%a %b %e %H:%M:%S %Y";
    case D_FMT: return "%m/%d/%y";
    case T_FMT: return "%H:%M:%S";
    case T_FMT_AMPM: return "%I:%M:%S %p";
    case CRNCYSTR: return "-";
    case YESEXPR: return "^[yY]";
    case NOEXPR: return "^[nN]";
    default: return "";
    }
}

int rpmatch(const char *answer)
{
    return (*answer | 32) == 'y' ? 1 : (*answer | 32) == 'n' ? 0 : -1;
}
