# Guest code, cross-compiled.
