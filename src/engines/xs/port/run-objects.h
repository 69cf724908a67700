// Part of pl_interpret: properties, elements, and the making of objects and closures.
#ifdef PL_HANDLERS
// clang-format off
ON(GET_PROPERTY, get_property), ON(SET_PROPERTY, set_property), ON(NEW_PROPERTY, new_property),
ON(GET_PRIVATE_1, get_private), ON(SET_PRIVATE_1, set_private), ON(AT, at),
ON(GET_PROPERTY_AT, get_element), ON(SET_PROPERTY_AT, set_element), ON(TO_INSTANCE, check_instance),
ON(CHECK_INSTANCE, check_instance), ON(OBJECT, object), ON(ARRAY, array),
ON_OURS(SIZE_ARRAY, size_array), ON(FUNCTION, function), ON(CODE_ARCHIVE_1, code_1),
ON(CODE_ARCHIVE_2, code_2), ON(ENVIRONMENT, environment), ON(STORE_1, store),
ON_OURS(GET_METHOD, get_method), ON_OURS(NEXT_ELEMENT, next_element), ON(INSTANCEOF, instance_of),
// clang-format on
#else

get_property: {
  txID id = U2;
  const txSlot* property;
  const txSlot* instance = top->value.reference;
  if (KIND(top) != XS_REFERENCE_KIND || (instance->flag & XS_EXOTIC_FLAG)) {
    property = pl_property_of_other(the, top, id);
    REQUIRE(property);
  } else if (!(property = pl_own_property(instance, id))) {
    txSlot* prototype = instance->value.instance.prototype;
    const PlInherited* entry = pl_inherited_entry(prototype, id);
    if (__builtin_expect(entry->key == pl_inherited_key(prototype, id), 1)) {
      property = entry->property;
    } else {
      property = pl_inherited(prototype, id);
      REQUIRE(property);
    }
  }
  if (__builtin_expect(KIND(property) != XS_ACCESSOR_KIND, 1)) {
    pl_set_slot(top, property);
    NEXT(3);
  }
  REQUIRE(property->value.accessor.getter);
  GROW(5);
  pl_init_frame(top);
  pl_init_reference(top + 4, property->value.accessor.getter);
  pc += 3;
  count = 0;
  goto call;
}

get_method: {
  const txSlot* instance = top->value.reference;
  if (KIND(top) != XS_REFERENCE_KIND || (instance->flag & XS_EXOTIC_FLAG)) goto duplicate;
  txID id = pc[2] | pc[3] << 8;
  if (pl_own_property(instance, id)) goto duplicate;
  instance = instance->value.instance.prototype;
  const PlInherited* entry = pl_inherited_entry(instance, id);
  if (entry->key != pl_inherited_key(instance, id)) goto duplicate;
  if (KIND(entry->property) != XS_REFERENCE_KIND) goto duplicate;
  txSlot* function = entry->property->value.reference;
  GROW(5);
  pl_init_reference(top + 4, function);
  pl_init_frame(top);
  NEXT(5);
}

set_property: {
  REQUIRE(KIND(top + 1) == XS_REFERENCE_KIND);
  SAVE();
  txSlot* property = (txSlot*)pl_assigned_property(the, U2);
  REQUIRE(property);
  if (KIND(property) != XS_ACCESSOR_KIND) {
    pl_set_slot(property, top);
    if (pc[3] == XS_CODE_POP) {
      top += 2;
      NEXT(4);
    }
    top++;
    pl_set_slot(top, top - 1);
    NEXT(3);
  }
  REQUIRE(property->value.accessor.setter);
  GROW(5);
  pl_init_frame(top + 1);
  pl_init_slot(top, top + 5);
  pl_init_slot(top + 3, top);  // The result of the assignment.
  pl_init_reference(top + 5, property->value.accessor.setter);
  pc += 3;
  count = 1;
  goto call;
}

new_property:
  SAVE();
  REQUIRE(pc[4] == XS_NO_FLAG && pl_define_property(the, U2));
  top += 2;
  NEXT(5);

get_private: {
  const txSlot* field = pl_private_field(top, variables - U1);
  REQUIRE(field);
  pl_set_slot(top, field);
  NEXT(2);
}
set_private: {
  txSlot* field = pl_private_field(top + 1, variables - U1);
  REQUIRE(field && !field->flag);
  pl_set_slot(field, top);
  top++;
  pl_set_slot(top, top - 1);
  NEXT(2);
}

at:
  REQUIRE(KIND(top) == XS_INTEGER_KIND && top->value.integer >= 0);
  REQUIRE(KIND(top + 1) == XS_REFERENCE_KIND);
  top->kind = XS_AT_KIND;  // The integer is already where the index goes.
  top->value.at.id = XS_NO_ID;
  NEXT(1);
get_element:
  REQUIRE(top->value.at.id == XS_NO_ID && pl_get_element(top + 1, top->value.at.index));
  top++;
  NEXT(1);
set_element:
  REQUIRE(top[1].value.at.id == XS_NO_ID);
  REQUIRE(pl_set_element(top[2].value.reference, top[1].value.at.index, top));
  pl_set_slot(top + 2, top);
  top += 2;
  NEXT(1);

// Its operand is the variable that holds the iterator; `next` and `done` are in the two after it. Then
// comes a BRANCH_1, to where the element is wanted, which is taken only if there is one.
next_element:
  GROW(1);
  if (pl_next_element(top, variables - U1)) NEXT(2);
  top++;
  NEXT(4);

instance_of:
  count = pl_is_instance(top);
  goto decided;

check_instance:
  REQUIRE(KIND(top) == XS_REFERENCE_KIND);
  NEXT(1);

object:
  SAVE();
  pl_new_object(the, mxObjectPrototype.value.reference);
  top--;
  NEXT(1);
array:
  SAVE();
  pl_new_array(the);
  top--;
  NEXT(1);
size_array:
  SAVE();
  pl_size_array(the, U2);
  top++;
  NEXT(3);

function:
  SAVE();
  pl_new_function(the, U2);
  top--;
  NEXT(3);
code_1:
  top->value.reference->next->value.code.address = (txByte*)pc + 2;
  NEXT(2 + S1);
code_2:
  top->value.reference->next->value.code.address = (txByte*)pc + 3;
  NEXT(3 + S2);
environment:
  SAVE();
  pl_new_environment(the);
  top--;
  NEXT(1);
store:
  SAVE();
  pl_capture(the, variables - U1);
  NEXT(2);

#endif
