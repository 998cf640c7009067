"""The site: settings, routes, the embedded server and the command line. Nothing imports it."""
