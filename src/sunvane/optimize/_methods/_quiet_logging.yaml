# pyswarms applies this on import. An empty incremental configuration leaves the caller's logging alone.
version: 1
incremental: true
