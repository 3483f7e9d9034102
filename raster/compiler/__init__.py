"""Turns the kernels into shared libraries. It runs when a wheel is built and in a checkout; wheels leave it out.

The small extension of Numba that the kernels are written in:

- `translation`: kernels and primitives, and how Numba turns them into LLVM code.
- `lanes`, `memory`, `texels`: the primitives for SIMD vectors, for records and pointers, and for filtering images.

From there to a library:

- `platforms`: the systems that can be built for, and how each is linked.
- `library`: the program that optimizes, emits and links the kernels for some processor levels.
- `launch`: runs that program in a process of its own.
- `wheel`, `cache`: its two users. One fills a wheel, and the other keeps a checkout's libraries current.
"""
