"""From samples to checked orbits: search modulo a prime, lift, and check exactly."""
