"""The computer: compiled kernels, vector instructions, memory, and the threads of linear algebra."""
