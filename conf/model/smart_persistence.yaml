name: smart_persistence
