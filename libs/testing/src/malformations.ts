import { bag, bags, isBag } from '../../client/src/reading.js';

/* The client's readers pass over what is wrong. These say what it is. */

type Check = (document: Record<string, unknown>, at: string) => string[];

const must = (holds: unknown, fault: string): string[] => (holds ? [] : [fault]);
const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 0 && value.every(isText);

/** Checks each object in a list that may be absent. */
function eachOf(list: unknown, at: string, check: Check): string[] {
  if (list === undefined) return [];
  if (!Array.isArray(list)) return [`${at} is not an array`];
  return list.flatMap((it, i) =>
    isBag(it) ? check(it, `${at}[${i}]`) : [`${at}[${i}] is not an object`],
  );
}

/** Checks an object whose members are objects, or lists of them. */
function eachIn(table: unknown, at: string, check: Check): string[] {
  if (table === undefined) return [];
  if (!isBag(table)) return [`${at} is not an object`];
  return Object.entries(table).flatMap(([key, it]) =>
    isBag(it) ? check(it, `${at}.${key}`) : eachOf(it ?? 0, `${at}.${key}`, check),
  );
}

const target: Check = ({ href, templated }, at) =>
  isText(href)
    ? must(
        templated === true || !/[{}]/.test(href),
        `${at} has a template that it does not declare`,
      )
    : [`${at} has no href`];

const sirenLink: Check = (it, at) => [
  ...must(isTexts(it.rel), `${at}.rel is not a list of names`),
  ...target(it, at),
];

const siren: Check = ({ class: classes, properties, links, actions, entities }, at) => [
  ...must(classes === undefined || Array.isArray(classes), `${at}.class is not an array`),
  ...must(properties === undefined || isBag(properties), `${at}.properties is not an object`),
  ...eachOf(links, `${at}.links`, sirenLink),
  ...eachOf(actions, `${at}.actions`, (it, here) => [
    ...must(isText(it.name), `${here} has no name`),
    ...target(it, here),
  ]),
  ...must(
    new Set(bags(actions).map((it) => it.name)).size === bags(actions).length,
    `${at}.actions has a name twice`,
  ),
  ...eachOf(entities, `${at}.entities`, (it, here) =>
    'href' in it
      ? sirenLink(it, here)
      : [...must(isTexts(it.rel), `${here}.rel is not a list of names`), ...siren(it, here)],
  ),
];

const hal: Check = ({ _links, _embedded, _templates }, at) => [
  ...eachIn(_links, `${at}._links`, target),
  ...eachIn(_templates, `${at}._templates`, (it, here) =>
    must(isText(it.method), `${here} has no method`),
  ),
  ...eachIn(_embedded, `${at}._embedded`, hal),
];

const hanAction: Check = (it, at) => [
  ...must(it.type === 'hard' || it.type === 'soft', `${at}.type is neither hard nor soft`),
  ...must(isText(it.name), `${at} has no name`),
  ...must(isTexts(it.verbs), `${at}.verbs is not a list of methods`),
  ...target(it, at),
];

const hanResource: Check = ({ name, transitions, custom }, at) => [
  ...must(isText(name), `${at} has no name`),
  ...eachOf(transitions ?? 0, `${at}.transitions`, hanAction),
  ...eachIn(bag(custom).embedded, `${at}.custom.embedded`, hanResource),
];

const han: Check = ({ han_version, errors, resource, custom }, at) => [
  ...must(isText(han_version), `${at} has no han_version`),
  ...must(Array.isArray(errors), `${at}.errors is not an array`),
  ...eachOf(bag(custom).transitions, `${at}.custom.transitions`, hanAction),
  ...eachOf(resource === null ? [] : [resource].flat(), `${at}.resource`, hanResource),
];

/** What is wrong with a document, by its format's specification. */
export function malformations(format: string, document: Record<string, unknown>): string[] {
  return (format === 'han' ? han : format === 'siren' ? siren : hal)(document, '$');
}
