"""`emgd demo`: the real engine on a simulated muscle, touching nothing of the user's."""
