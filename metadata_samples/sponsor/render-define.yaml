templates: templates

branding:
  logo: logo.svg
  header_color: "#12403a"
  accent_color: "#0b6e5f"
  header_text: Example Pharma
  footer_text: Confidential. For regulatory review only.

template_values:
  programme: ZEP
