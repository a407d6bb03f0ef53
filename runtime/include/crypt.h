/* Hashing passwords. */
#ifndef _CRYPT_H
#define _CRYPT_H

#define CRYPT_OUTPUT_SIZE 384

struct crypt_data {
    char output[CRYPT_OUTPUT_SIZE];
    char initialized;
};

char *crypt(const char *, const char *);
char *crypt_r(const char *, const char *, struct crypt_data *);

#endif
