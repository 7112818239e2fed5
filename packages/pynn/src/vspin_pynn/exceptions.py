"""The toolchain's exceptions, which scripts import in order to catch them."""

import functools


class SpynnakerException(Exception):
    """The base of vspin's own exceptions."""


class SpinnFrontEndException(SpynnakerException):
    pass


class ConfigurationException(SpinnFrontEndException, ValueError):
    """Something in the script, its flags or its configuration to correct."""


class SynapticConfigurationException(ConfigurationException):
    """Synapse types that one population cannot have together."""


class InvalidParameterType(SpynnakerException):
    pass


class SpiNNUtilsException(SpynnakerException):
    pass


class SimulatorNotSetupException(SpiNNUtilsException, ConfigurationException):
    pass


class SimulatorShutdownException(SpiNNUtilsException, ConfigurationException):
    pass


class PacmanException(SpynnakerException):
    pass


class FitError(PacmanException):
    """A valid network that the machine cannot hold."""


# vspin does not tell apart the stages at which the toolchain finds that a network does not fit.
PacmanPartitionException = PacmanPlaceException = PacmanTooBigToPlace = PacmanRoutingException = FitError
PacmanRouteInfoAllocationException = PacmanElementAllocationException = MinimisationFailedError = FitError
DelayExtensionException = SynapseRowTooBigException = SpynnakerSplitterConfigurationException = FitError
PacmanConfigurationException = PacmanInvalidParameterException = PacmanValueError = ConfigurationException

_NEVER_RAISED = {
    SpynnakerException: "MemReadException FilterableException",
    ConfigurationException: "SynapticBlockGenerationException SynapticBlockReadException "
    "SynapticMaxIncomingAtomsSupportException",
    SpinnFrontEndException: "RallocException ExecutableFailedToStartException ExecutableFailedToStopException "
    "ExecutableNotFoundException BufferableRegionTooSmall BufferedRegionNotPresent CantFindSDRAMToUseException "
    "DsDatabaseException DatabaseException DataSpecException",
    SpiNNUtilsException: "UnexpectedStateChange NotSetupException InvalidDirectory DataNotYetAvialable DataNotMocked "
    "ShutdownException IllegalWriterException SimulatorRunningException SimulatorNotRunException ConfigException "
    "UnexpectedCException",
}


@functools.cache
def __getattr__(name: str) -> type[Exception]:
    """Those for failures of hardware and files that vspin does not have."""
    for base, names in _NEVER_RAISED.items():
        if name in names.split():
            return type(name, (base,), {})
    raise AttributeError(f"There is no exception called {name}")


_joined: dict[tuple[type, type], type[Exception]] = {}


def both(first: type[Exception], second: type[Exception]) -> type[Exception]:
    """For a mistake that PyNN reports by one class and sPyNNaker by another: a script may catch either."""
    if (first, second) not in _joined:
        _joined[first, second] = type(first.__name__, (first, second), {"__module__": first.__module__})
    return _joined[first, second]
