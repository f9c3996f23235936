"""The families of functions on which `auto` is compared with other optimisers."""
