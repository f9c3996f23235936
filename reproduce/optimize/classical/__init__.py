"""The methods of Kikuchi's paper: direct search, least squares and the simplex method."""
