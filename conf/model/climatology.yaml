name: climatology
