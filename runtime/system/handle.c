/* Tells the machine's C library which executable or shared library an `atexit` call comes from. */
__attribute__((visibility("hidden"))) void *__dso_handle = &__dso_handle;

void __cxa_finalize(void *handle);

/* A library's handlers must run before its code is unmapped. */
__attribute__((destructor)) static void finish(void)
{
    __cxa_finalize(__dso_handle);
}
