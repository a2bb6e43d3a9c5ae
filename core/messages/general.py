"""What the notes say of more than one step."""

from .message import info, no_result, warning

DEFAULT_RESPONSE = info("default_response", "default response 1")

NOT_CREDITED = warning("not_credited", "not credited: {reason}")
LOGGED = warning("logged", "{warning}")

NOT_CONVERGED = no_result("not_converged", "the probability did not converge; check the spreads")
SAMPLING_NOT_CONVERGED = no_result(
    "sampling_not_converged", "the probability did not converge; check the spreads, or use METHOD=characteristic"
)
FAULT = no_result("fault", "{reason}")
NO_INPUT = no_result(
    "no_input", "no input layer gives {what}; add it to the subsoil, the water levels or the trajectory"
)

STORED_DOUBT = warning("stored_doubt", "an earlier step had the doubt {code}")
