"""Planning a study: the assumptions, the calls for each aim, and their words and charts."""
