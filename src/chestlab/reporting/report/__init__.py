"""A sweep as a report that follows TRIPOD+AI and STARD-AI: one HTML file, or the files for a paper."""
