static void in_header(void) { int idle; }
