regsum_add_pytest(plots)
