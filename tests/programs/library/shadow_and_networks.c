// Shadow passwords from a stream, and the lists of networks and hosts, which must agree with the look-ups.
#include <assert.h>
#include <netdb.h>
#include <shadow.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    char text[] = "ann:$6$x:19000:0:99999:7:::\nbad:x:soon::::::\nbob:!:::::3:20000:1\n";
    FILE *file = fmemopen(text, strlen(text), "r");
    struct spwd *entry = fgetspent(file);
    assert(strcmp(entry->sp_namp, "ann") == 0 && strcmp(entry->sp_pwdp, "$6$x") == 0);
    assert(entry->sp_lstchg == 19000 && entry->sp_min == 0 && entry->sp_max == 99999 && entry->sp_warn == 7);
    assert(entry->sp_inact == -1 && entry->sp_expire == -1 && entry->sp_flag == -1UL);
    entry = fgetspent(file);
    assert(strcmp(entry->sp_namp, "bob") == 0 && entry->sp_inact == 3 && entry->sp_expire == 20000 && entry->sp_flag == 1);
    assert(!fgetspent(file) && !getspnam("no such user") && !getnetbyname("no such network"));

    struct netent *network = getnetbyname("loopback");
    assert(!network || (network->n_net == 0x7f000000 && getnetbyaddr(0x7f000000, AF_INET)));
    sethostent(1);
    for (struct hostent *host; (host = gethostent());) {
        assert(host->h_length == 4 && !host->h_addr_list[1]);
        assert(strcmp(host->h_name, "localhost") != 0 || host->h_addr_list[0][0] == 127);
    }
    endhostent();
}
