"""The running guess of tonic and makam."""
