#pragma GCC system_header
static int in_system_header(int idle) { int unset; if (idle = unset); }
