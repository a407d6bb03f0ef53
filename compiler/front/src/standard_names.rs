//! Which header declares each of the commonest names of the C library, for an error to say what to include.

const HEADERS: &[(&str, &str)] = &[
    ("stddef.h", "NULL size_t ptrdiff_t wchar_t offsetof max_align_t nullptr_t"),
    ("stdbool.h", "bool true false"),
    (
        "stdio.h",
        "FILE EOF BUFSIZ SEEK_SET SEEK_CUR SEEK_END fpos_t stdin stdout stderr printf fprintf sprintf snprintf \
         vprintf vfprintf vsprintf vsnprintf scanf fscanf sscanf puts fputs putchar putc fputc getchar getc fgetc \
         fgets getline ungetc fopen freopen fclose fflush fread fwrite fseek ftell rewind feof ferror perror \
         remove rename setbuf setvbuf tmpfile",
    ),
    (
        "stdlib.h",
        "EXIT_SUCCESS EXIT_FAILURE RAND_MAX div_t ldiv_t malloc calloc realloc aligned_alloc free abort exit \
         atexit getenv system atoi atol atoll atof strtol strtoll strtoul strtoull strtod strtof rand srand qsort \
         bsearch abs labs llabs",
    ),
    (
        "string.h",
        "memcpy memmove memset memcmp memchr strlen strnlen strcpy strncpy strcat strncat strcmp strncmp strchr \
         strrchr strstr strspn strcspn strpbrk strtok strdup strndup strerror",
    ),
    ("strings.h", "strcasecmp strncasecmp"),
    (
        "stdint.h",
        "int8_t uint8_t int16_t uint16_t int32_t uint32_t int64_t uint64_t intptr_t uintptr_t intmax_t uintmax_t \
         INT8_MIN INT8_MAX UINT8_MAX INT16_MIN INT16_MAX UINT16_MAX INT32_MIN INT32_MAX UINT32_MAX INT64_MIN \
         INT64_MAX UINT64_MAX SIZE_MAX INT64_C UINT64_C",
    ),
    ("inttypes.h", "PRId32 PRId64 PRIu32 PRIu64 PRIx32 PRIx64"),
    (
        "limits.h",
        "CHAR_BIT CHAR_MIN CHAR_MAX UCHAR_MAX SHRT_MIN SHRT_MAX USHRT_MAX INT_MIN INT_MAX UINT_MAX LONG_MIN \
         LONG_MAX ULONG_MAX LLONG_MIN LLONG_MAX ULLONG_MAX PATH_MAX",
    ),
    ("float.h", "FLT_MIN FLT_MAX FLT_EPSILON DBL_MIN DBL_MAX DBL_EPSILON LDBL_MAX"),
    (
        "math.h",
        "M_PI M_E INFINITY NAN HUGE_VAL sqrt sqrtf cbrt pow powf exp log log2 log10 sin cos tan asin acos atan \
         atan2 sinh cosh tanh floor ceil round trunc fabs fabsf fmod fmin fmax hypot isnan isinf isfinite",
    ),
    (
        "ctype.h",
        "isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit tolower \
         toupper",
    ),
    ("stdarg.h", "va_list va_start va_arg va_copy va_end"),
    ("assert.h", "assert static_assert"),
    ("errno.h", "errno EDOM ERANGE EINVAL ENOMEM ENOENT EINTR EAGAIN"),
    (
        "time.h",
        "time_t clock_t CLOCKS_PER_SEC time clock difftime mktime localtime gmtime strftime nanosleep \
         clock_gettime",
    ),
    ("setjmp.h", "jmp_buf setjmp longjmp"),
    ("signal.h", "sig_atomic_t SIGINT SIGTERM SIG_IGN signal raise"),
    ("stdalign.h", "alignas alignof"),
    ("stdatomic.h", "atomic_int atomic_bool atomic_flag atomic_load atomic_store atomic_fetch_add"),
    ("wchar.h", "wint_t mbstate_t wcslen wprintf"),
    ("uchar.h", "char16_t char32_t"),
    ("complex.h", "creal cimag cabs"),
    ("threads.h", "thrd_t mtx_t cnd_t thread_local"),
    ("pthread.h", "pthread_t pthread_mutex_t pthread_cond_t pthread_create pthread_join"),
    ("sys/types.h", "ssize_t off_t pid_t mode_t"),
    ("unistd.h", "read write close fork pipe sleep usleep getpid STDIN_FILENO STDOUT_FILENO STDERR_FILENO"),
    ("fcntl.h", "open O_RDONLY O_WRONLY O_RDWR O_CREAT"),
];

pub(crate) fn header_of(name: &str) -> Option<&'static str> {
    HEADERS.iter().find(|(_, names)| names.split(' ').any(|known| known == name)).map(|&(header, _)| header)
}
