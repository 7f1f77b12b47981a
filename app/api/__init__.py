"""HTTP: the gate that every request passes, the routes, and their OpenAPI description."""
