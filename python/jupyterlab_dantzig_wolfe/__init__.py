"""Carries the prebuilt JupyterLab extension, which is installed under share/jupyter/labextensions."""
