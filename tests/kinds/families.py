"""Two made-up couples and two homes."""

ALIKE = {
    "rooms": "room,capacity\nLoft,3\nCellar,2\n",
    "families": "family_id,name,email,size\nA,Abara,a@example.edu,2\nB,Bauer,b@example.edu,2\n",
    "preferences": (
        "family_id,choice,value\nA,Loft,900.10\nA,Cellar,600\nB,Loft,900.10\nB,Cellar,600\n"
    ),
}
APART = "family_id,choice,value\nB,Loft,500\nB,Cellar,600\n"
