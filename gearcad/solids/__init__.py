"""Parts as CadQuery solids and as triangle meshes. `mesh` and `fitting` do not load the kernel."""
