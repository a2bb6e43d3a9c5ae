"""The desktop: toolbar, dialogs and the inspector."""
