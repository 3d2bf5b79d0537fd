"""Fields, sensor and robot models, and the loop that runs a seeker against them."""
