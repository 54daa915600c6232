import type { JsonObject } from './json.js';

/**
 * All of a link but its target. Links of one kind share one such object, so a format can prepare
 * its text once.
 */
export interface Relation {
  /** The bare rel, such as `self` or `customer`. */
  readonly name: string;
  /** The rel under `rels.base`. Registered rels, and all rels without that option, stay bare. */
  readonly uri: string;
  /** The rel under `rels.curie`, by the same rule. */
  readonly curie: string;
  /** Whether there can be several targets, so that even one is written as an array. */
  readonly many: boolean;
  readonly title?: string;
  /** For formats that need a title: the title, else a name in words. */
  readonly label: string;
  /** The media type of the target. */
  readonly type?: string;
  /** A URL that explains why the link should no longer be used. */
  readonly deprecated?: string;
  /** The headers that the caller has to supply. They are among `extensions` too. */
  readonly requiredHeaders?: readonly string[];
  /** Extra members. They never replace a member that a format defines. */
  readonly extensions?: JsonObject;
  /** For `@LinkTo` and `@Embed`: what it leads to, and the property's name in the data. */
  readonly target?: ResourceKind;
  readonly property?: string;
  readonly isEmbedded?: boolean;
}

/** Headers that a request has to carry, such as the API's version or `If-Match`. */
export type RequestHeaders = Readonly<Record<string, string>>;

/** Something to GET. */
export interface Link {
  readonly relation: Relation;
  /** Absolute and percent-encoded: it holds no character that JSON would escape. */
  readonly href: string;
  readonly headers?: RequestHeaders;
}

/** A link of the user's own that is a URI template (RFC 6570), other than a search. */
export interface LinkTemplate {
  readonly relation: Relation;
  /** Absolute and percent-encoded, but for its expressions. */
  readonly template: string;
  readonly variables: readonly string[];
}

/**
 * Where an Atom entry's members come from: a visible property, or a function of the visible data.
 * `content` is its text, and `html` takes the place of that where it is markup. `id` may be a URI, a UUID
 * or any other key. `categories` is a list of words, or of objects with a `name`.
 */
export type AtomOptions = {
  readonly [
    Member in
      | 'id'
      | 'title'
      | 'updated'
      | 'author'
      | 'summary'
      | 'published'
      | 'categories'
      | 'content'
      | 'html'
  ]?: string | ((data: never) => unknown);
};

/** What a resource is. All resources of a class share one such object. */
export interface ResourceKind {
  /** Such as `LineItem`. */
  readonly name: string;
  /** The name in kebab-case, such as `line-item`. */
  readonly slug: string;
  readonly title?: string;
  readonly description?: string;
  readonly atom?: AtomOptions;
  /** Set if it belongs to another service. */
  readonly isExternal?: boolean;
  /** Set for a subclass that has no self route of its own: the class whose route it has. */
  readonly base?: ResourceKind;
  /** The properties that identify it. */
  readonly ids: readonly string[];
  /** Its `@LinkTo` and visible `@Embed` properties. */
  readonly relations: readonly Relation[];
  /** Set if it has states that are not hidden, and a transition that leads to one. */
  readonly machine?: StateMachine;
  /** The id in one of its self URLs. The parts of a composite id have commas between them. */
  idOf(href: string): string | undefined;
  /** Set if its self route is nested: the ids of its parents in such a URL, with commas between. */
  parentsOf?(href: string): string | undefined;
  /** The resources that its class extends, the nearest first, and those that extend it. */
  superclasses?(): readonly ResourceKind[];
  subclasses?(): readonly ResourceKind[];
}

/** The states of a resource, and the transitions that have `from` or `to`. */
export interface StateMachine {
  /** The state that a resource starts in. */
  readonly first?: string;
  readonly states: readonly string[];
  /**
   * A step with no `from` creates the resource. One with no `to` leaves it in its state. A
   * transition with `nextStates` has a step for each of them.
   */
  readonly steps: readonly {
    readonly name: string;
    readonly title: string;
    readonly from: readonly string[];
    readonly to: string | undefined;
  }[];
}
