"""What a design earns at a tariff, and whether that repays its funders."""
