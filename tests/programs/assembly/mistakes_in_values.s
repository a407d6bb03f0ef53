start: .long start + other // error: two addresses cannot be added
.long start * 2 // error: only '+' and '-' apply to an address
