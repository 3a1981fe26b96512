"""What batch simulators are built from: engines, SIMD vectors and random waits."""
