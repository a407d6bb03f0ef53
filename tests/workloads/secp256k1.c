/* Hashes with SHA-256, then makes keys, signs and verifies on a 256-bit elliptic curve. */
#include <stdio.h>
#include <string.h>
#include "sample_text.h"
#include "secp256k1_preallocated.h"

/* The crate renames the library's symbols. */
#define SECP(name) rustsecp256k1_v0_14_##name

void SECP(default_illegal_callback_fn)(const char *message, void *data) { exit(3); }
void SECP(default_error_callback_fn)(const char *message, void *data) { exit(4); }

int main(void) {
    enum { ROUNDS = 4000, SIZE = 12000 };
    void *memory = malloc(SECP(context_preallocated_size)(SECP256K1_CONTEXT_NONE));
    SECP(context) *context = SECP(context_preallocated_create)(memory, SECP256K1_CONTEXT_NONE);
    unsigned char *text = sample_text(SIZE + ROUNDS), chain[64] = {1}, secret[32], digest[32];
    int accepted = 0;
    for (int round = 0; round < ROUNDS; round++) {
        SECP(pubkey) key;
        SECP(ecdsa_signature) signature;
        memcpy(secret, chain, sizeof secret);
        if (!SECP(tagged_sha256)(context, digest, chain, sizeof chain, text + round, SIZE) ||
            !SECP(ec_pubkey_create)(context, &key, secret) ||
            !SECP(ecdsa_sign)(context, &signature, digest, secret, NULL, NULL) ||
            !SECP(ecdsa_signature_serialize_compact)(context, chain, &signature))
            return 1;
        digest[7] ^= round % 10 == 0;
        accepted += SECP(ecdsa_verify)(context, &signature, digest, &key);
    }
    printf("%d of %d accepted, last signature %08x\n", accepted, ROUNDS, checksum(chain, sizeof chain));
    return 0;
}
