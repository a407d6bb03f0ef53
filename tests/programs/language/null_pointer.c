// flags: -std=c23
// nullptr and its type, and C23's UTF-8 literals.
#include "support/check.h"

typedef typeof(nullptr) null_type;
static int *pointer = nullptr;
static null_type same(null_type null) { return null; }

static_assert(sizeof nullptr == 8 && _Generic(nullptr, void *: 0, null_type: 1));
CHECK_TYPE(pointer ? nullptr : pointer, int *);
CHECK_TYPE(pointer ? nullptr : nullptr, null_type);
CHECK_TYPE(u8'a', unsigned char);

int main(void) {
    null_type null = 0;
    void (*function)(void) = null;
    bool truth = null;
    CHECK(pointer == nullptr && function == null && null == 0 && !truth && !same(nullptr) && &null != nullptr);
    CHECK((char *)null == NULL && sizeof u8"é" == 3);
}
