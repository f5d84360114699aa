"""Seismic bulletins in, one homogeneous earthquake catalogue out, in PostGIS."""
