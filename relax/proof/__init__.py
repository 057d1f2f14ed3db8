"""Certificates, cross-checks, exact values and audits."""
