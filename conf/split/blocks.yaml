name: blocks
