import { Body, Controller, Get, NotFoundException, Post } from '@nestjs/common';
import { IsIn } from 'class-validator';
import { Resource, Transition } from 'nestjs-hypermedia';
import { inFormats, onPlatforms, serve } from '../support/server.js';

@Resource({
  title: 'Bill',
  links: () => ({
    help: {
      href: '/help',
      title: 'Help',
      type: 'text/html',
      deprecated: 'https://a.test/why',
      extensions: { hreflang: 'en' },
    },
  }),
})
class Bill {}

class Payment {
  @IsIn(['card']) method: string;
}

@Resource(Bill)
@Controller('bills')
class Bills {
  @Get(':id') @Transition() show() {
    return { id: 1, note: 'Pay' };
  }
  @Post(':id/pay') @Transition() pay(@Body() payment: Payment) {
    throw new NotFoundException(payment);
  }
}

const translate = (text, { language }) => (language?.startsWith('de') ? `«${text}»` : text);

onPlatforms((platform) => {
  let [open, listed] = [];
  beforeAll(async () => {
    open = await serve(platform, { controllers: [Bills], options: { translate } });
    listed = await serve(platform, {
      controllers: [Bills],
      options: { translate, languages: ['en-GB', 'de'] },
    });
  });
  const ask = (server, language, accept = 'hal') =>
    server.get('/bills/1', accept, language ? { 'accept-language': language } : {});

  inFormats('translates titles for each caller, and no data or names', async (format) => {
    const [german, english] = await Promise.all([ask(open, 'de', format), ask(open, 'en', format)]);
    for (const text of ['"note":"Pay"', '«Help»', '«Pay»']) expect(german.text).toContain(text);
    expect(german.text.replace(/[«»]/g, '')).toBe(english.text);
    expect([german.headers.vary, german.headers['content-language']]).toEqual([
      'Accept, Accept-Language',
      'de',
    ]);
  });

  it('translates labels, choices and errors', async () => {
    expect((await ask(open, 'de', 'siren')).json).toMatchObject({
      title: '«Bill»',
      actions: [
        {
          name: 'pay',
          fields: [
            { name: 'method', title: '«Method»', value: [{ value: 'card', title: '«Card»' }] },
          ],
        },
      ],
    });
    const { json, headers } = await open.call('/bills/1/pay', {
      method: 'POST',
      accept: 'hal',
      headers: { 'accept-language': 'de' },
    });
    expect([json.title, headers['content-language']]).toEqual(['«Not Found»', 'de']);
  });

  it.each([
    [undefined, undefined, 'en-GB'],
    ['de-ch', 'de-CH', 'de'],
    ['fr, de;q=0.5', undefined, 'de'],
    ['en;q=0.1, de;q=0.9', 'de', 'de'],
    ['en', undefined, 'en-GB'],
    ['en;q=0, *', undefined, 'de'],
    ['de"<x>', undefined, 'en-GB'],
  ])('answers %s in %s, or in %s given a list of languages', async (header, ...expected) => {
    const responses = await Promise.all([ask(open, header), ask(listed, header)]);
    expect(responses.map((it) => it.headers['content-language'])).toEqual(expected);
  });

  it('leaves plain JSON alone', async () => {
    expect((await ask(listed, 'de', '*/*')).headers).toMatchObject({ vary: 'Accept' });
  });

  it('carries a link’s type, deprecation and extensions', async () => {
    const [type, why] = ['text/html', 'https://a.test/why'];
    expect((await ask(open, 'en')).json._links.help).toMatchObject({
      type,
      deprecation: why,
      hreflang: 'en',
    });
    expect((await ask(open, 'en', 'siren')).json.links[1]).toMatchObject({
      type,
      deprecated: why,
      hreflang: 'en',
    });
    expect((await ask(open, 'en', 'han')).json.resource.transitions[1]).toMatchObject({
      media_type: type,
      deprecated: why,
      hreflang: 'en',
    });
  });
});
