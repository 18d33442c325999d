export const VERSION = "0.2.0";

/** Of stored results and configuration files. Whatever an earlier version wrote must open in every later one. */
export const FORMAT_VERSION = 1;
