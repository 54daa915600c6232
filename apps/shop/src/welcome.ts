/** What the shop prints when it is ready. */
export function welcome(url: string): string {
  return `
The shop is running at ${url}. Sign in as alice, bob or staff: the password is the name.

  # In a browser: ${url}/store/ to shop, ${url}/ to explore the API, ${url}/openapi for OpenAPI

  # For an agent: MCP at ${url}/mcp, with the header Authorization: Basic YWxpY2U6YWxpY2U=

  # A Bearer token, for the field at the top of each page
  curl -u alice:alice -X POST ${url}/session/tokens

  # The entry point
  curl -u alice:alice -H 'Accept: application/hal+json' ${url}/

  # One order in HAN, Siren, HAL, and as the plain JSON it always was
  curl -u alice:alice -H 'Accept: application/vnd.han+json' ${url}/orders/2
  curl -u alice:alice -H 'Accept: application/vnd.siren+json' ${url}/orders/2
  curl -u alice:alice -H 'Accept: application/hal+json' ${url}/orders/2
  curl -u alice:alice ${url}/orders/2

  # Pay for it, and see what is on offer then
  curl -u alice:alice -H 'Accept: application/prs.hal-forms+json' -H 'Content-Type: application/json' \\
    -d '{"method":"card"}' ${url}/orders/2/pay
`;
}
