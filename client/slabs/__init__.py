"""Reading Slab2, storing it, and drawing sections through it."""
