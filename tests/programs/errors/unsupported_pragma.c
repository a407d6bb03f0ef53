// error: 3:1: '#pragma scalar_storage_order' is not supported

#pragma scalar_storage_order big-endian
struct record { int member; };
