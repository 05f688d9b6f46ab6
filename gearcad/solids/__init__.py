"""Parts as CadQuery solids and as triangle meshes. Only `solid` and `surfaces` load the kernel."""
