import { Body, Catch, ConflictException, Controller, HttpException, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsEmail, IsString, MinLength, ValidateNested } from 'class-validator';
import { renderError, Resource, Transition } from 'nestjs-hypermedia';
import { i18nValidationMessage, I18nValidationException, I18nValidationPipe } from 'nestjs-i18n';
import { FORMATS } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Account {}

class Address {
  @IsString() city: string;
}

class SignUp {
  @IsEmail() email: string;
  @MinLength(8, { message: i18nValidationMessage('validation.SHORT') }) password: string;
  @ValidateNested() @Type(() => Address) address: Address;
}

let thrown;

@Resource(Account)
@Controller('accounts')
class Accounts {
  @Post() @Transition() create(@Body() signUp: SignUp) {
    if (thrown) throw thrown;
    return signUp;
  }
}

const body = { email: 'a@example.com', password: 'SECRET', address: {} };

onPlatforms((platform) => {
  const post = (server, accept = 'hal') =>
    server.call('/accounts', { method: 'POST', accept, body });
  const errorsOf = async (server) =>
    (await post(server)).json.errors?.map((it) => `${it.field}: ${it.detail}`);

  describe('errors keyed by field', () => {
    let server;
    beforeAll(async () => (server = await serve(platform, { controllers: [Accounts] })));

    it.each([
      [{ errors: { password: 'too short' } }, ['password: too short']],
      [
        { errors: { password: ['too short', 'too plain'] } },
        ['password: too short', 'password: too plain'],
      ],
      [{ errors: { address: { city: 'unknown' } } }, ['address.city: unknown']],
      [{ errors: { password: { msg: 'too short', value: 'SECRET' } } }, ['password: too short']],
      [{ errors: { emailisEmail: 'email must be one' } }, ['email: email must be one']],
      [{ message: { password: 'too short' } }, ['password: too short']],
      [{ password: 'too short', hint: 'Try again' }, ['password: too short']],
      [{ errors: { password: 'SECRET', email: 'taken' } }, ['email: taken']],
      [{ password: 'SECRET' }, undefined],
    ])('%j gives %j, and no value', async (response, errors) => {
      thrown = new HttpException(response, 422);
      expect(await errorsOf(server)).toEqual(errors);
      for (const format of FORMATS)
        expect((await post(server, format)).text).not.toContain('SECRET');
    });

    it('count under another status only if they name a field', async () => {
      thrown = new ConflictException({ errors: { email: 'taken' } });
      expect(await errorsOf(server)).toEqual(['email: taken']);
      thrown = new ConflictException({ errors: { lock: 'held' } });
      expect((await post(server)).json.errors).toEqual({ lock: 'held' });
    });
  });

  it('nestjs-i18n’s errors name their fields, and keep the value out', async () => {
    @Catch(I18nValidationException)
    class Filter {
      catch(error, host) {
        renderError(error, host);
      }
    }
    const setup = (app) =>
      app.useGlobalPipes(new I18nValidationPipe()).useGlobalFilters(new Filter());
    const server = await serve(platform, { controllers: [Accounts], setup });
    expect(await errorsOf(server)).toEqual([
      'password: validation.SHORT',
      'address.city: city must be a string',
    ]);
  });
});
