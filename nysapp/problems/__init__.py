"""Problems: a kernel, data, and the truth to measure a solution against."""
