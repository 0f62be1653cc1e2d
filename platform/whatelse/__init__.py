"""whatelse"""
