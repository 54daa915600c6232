import { applyDecorators } from '@nestjs/common';
import { Length, NotContains } from 'class-validator';

/** Text of some length that can be stored: PostgreSQL has no place for a NUL character. */
export function IsText(min: number, max: number): PropertyDecorator {
  return applyDecorators(
    Length(min, max),
    NotContains('\0', { message: '$property must be plain text' }),
  );
}
