import type { TranslationContext } from 'nestjs-hypermedia';

/** The words of the checkout. Other titles stay in English. */
const GERMAN = new Map([
  ['The Shop', 'Der Laden'],
  ['Search', 'Suchen'],
  ['Start a Cart', 'Warenkorb anlegen'],
  ['Add Item', 'Artikel hinzufügen'],
  ['Add to Cart', 'In den Warenkorb'],
  ['Product', 'Produkt'],
  ['Quantity', 'Menge'],
  ['Change Quantity', 'Menge ändern'],
  ['Remove', 'Entfernen'],
  ['Checkout', 'Bestellen'],
  ['Pay', 'Bezahlen'],
  ['Method', 'Zahlungsart'],
  ['Card', 'Karte'],
  ['Transfer', 'Überweisung'],
  ['Ship', 'Versenden'],
  ['Cancel', 'Stornieren'],
]);

/** Gives a title in the caller's language. */
export function translate(text: string, { language }: TranslationContext): string | undefined {
  return language === 'de' ? GERMAN.get(text) : undefined;
}
