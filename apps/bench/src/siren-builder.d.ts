declare module 'siren-builder' {
  /** One type for the package's entities, links, actions and fields. */
  export interface Builder {
    addClass(name: string): Builder;
    addProperties(properties: object): Builder;
    addEntity(rel: string, entity: Builder): Builder;
    addAction(name: string, action: Builder): Builder;
    addLink(rel: string, link: Builder): Builder;
    addField(name: string, field: Builder): Builder;
    setHref(href: string): Builder;
    setMethod(method: string): Builder;
    setTitle(title: string): Builder;
    setType(type: string): Builder;
    toJSON(): object;
  }
  const siren: Record<'entity' | 'link' | 'action' | 'field', () => Builder>;
  export default siren;
}
