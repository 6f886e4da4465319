"""The cases of docs/spec/vectors.md, one module for each level.

Each states by hand what the specification says must happen. No code here works that out.
"""
