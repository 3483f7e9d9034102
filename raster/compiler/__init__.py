"""The small extension of Numba that the kernels are written in: records, pointers and SIMD lanes."""
