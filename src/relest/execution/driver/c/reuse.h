#ifndef REUSE_H
#define REUSE_H

#if defined(__x86_64__) && !defined(__ILP32__)
#define CAN_REUSE 1
#else
#define CAN_REUSE 0
#endif

/* Returns once for each test, with the process as it was at the call. Ends the process, without a reply, on
   a test that needs one of its own. */
__attribute__((visibility("hidden"))) void reuse_process(void);
#endif
