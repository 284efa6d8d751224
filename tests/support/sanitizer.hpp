// Defines SADDLE_SANITIZED under a sanitizer, which replaces malloc and reserves terabytes.
#pragma once

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SADDLE_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SADDLE_SANITIZED
#endif
#endif
