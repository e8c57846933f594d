"""Family housing with so many different weights that its integers outgrow 64 bits."""
