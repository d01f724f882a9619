"""Networks that others trained: finding their files, and running them frozen or to be tuned."""
