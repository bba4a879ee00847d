"""From routes to the front of whole plans. Nothing here depends on what drives a route."""
