"""A bonded doubler on a worn plate (Koryagin, Builov and Velikanov)."""
