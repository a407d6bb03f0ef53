int inner_level = __INCLUDE_LEVEL__;
const char *inner_file = __FILE__;
