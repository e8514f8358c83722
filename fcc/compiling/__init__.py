"""How kernels compile and are cached, and the SIMD type that they compute on."""
