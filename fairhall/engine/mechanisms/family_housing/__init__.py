"""Family housing: a whole home for each family, compared per unit of weight."""
