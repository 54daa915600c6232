/** What the shop prints when it is ready. */
export function welcome(url: string): string {
  return `
The shop is running at ${url}. Try:

  # The entry point
  curl -H 'Accept: application/hal+json' ${url}/

  # One order in HAN, Siren, HAL, and as the plain JSON it always was
  curl -H 'Accept: application/vnd.han+json' ${url}/orders/2
  curl -H 'Accept: application/vnd.siren+json' ${url}/orders/2
  curl -H 'Accept: application/hal+json' ${url}/orders/2
  curl ${url}/orders/2

  # Pay for it, and see what is on offer then
  curl -H 'Accept: application/prs.hal-forms+json' -H 'Content-Type: application/json' \\
    -d '{"method":"card"}' ${url}/orders/2/pay
`;
}
