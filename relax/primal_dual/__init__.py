"""The water-filling primal-dual algorithm."""
