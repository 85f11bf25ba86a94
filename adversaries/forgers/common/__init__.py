"""What the forgers share, and the forgers of parts that several families use."""
